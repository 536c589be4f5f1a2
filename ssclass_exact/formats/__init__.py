"""Reading and writing instances, plans, recorded cases and trees."""
