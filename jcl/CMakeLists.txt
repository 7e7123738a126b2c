vsed_layer(jcl vsed_access)
