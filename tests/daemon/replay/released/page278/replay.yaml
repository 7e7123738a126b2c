code_page: 278
