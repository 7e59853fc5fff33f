"""The corpus methods: they propose word orders, function words and senses to the graph."""
