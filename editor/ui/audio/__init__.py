"""The controls for listening: transport, waveform, cursors and pedals."""
