"""What an order or a policy costs: exactly, within proved bounds, or by sampling."""
