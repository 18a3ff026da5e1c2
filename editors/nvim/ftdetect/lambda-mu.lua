vim.filetype.add({ extension = { lmu = "lambda-mu" } })
