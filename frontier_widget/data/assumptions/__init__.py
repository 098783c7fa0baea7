"""Tables of expected returns, volatilities and correlations, wherever they lie in a sheet."""
