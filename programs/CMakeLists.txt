vsed_layer(programs vsed_jcl EXCEPT native/child)
add_subdirectory(native/child)
