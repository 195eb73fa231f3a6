"""The page in the browser, which `selector serve` starts."""
