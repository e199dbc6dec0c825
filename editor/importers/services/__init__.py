"""The JSON of recognisers and services, a file for each."""
