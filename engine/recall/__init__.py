"""The modular attractor network of Pradhan, Dasgupta and Sinha."""
