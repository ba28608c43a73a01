"""The panels around the views: the headline, the parts, the inspector, the findings and the tabs."""
