description: The carbon price without abatement, unless the task switches "GHG abatement technology" on.
carbon_price: 50
