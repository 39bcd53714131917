"""From the cells of a sales history to demand by item and period."""
