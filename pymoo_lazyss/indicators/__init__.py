"""The indicators. `protocol` says what each must offer, and `table` lists them."""
