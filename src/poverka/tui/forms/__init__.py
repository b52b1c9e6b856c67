"""Pages made of rows: values to type, choices and links."""
