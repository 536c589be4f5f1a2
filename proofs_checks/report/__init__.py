"""An audit in words, in JSON and as a web page."""
