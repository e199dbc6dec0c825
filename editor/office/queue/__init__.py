"""The jobs and recordings of the work folder, in the order in which an office takes them."""
