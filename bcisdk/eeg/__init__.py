"""What holds for EEG anywhere: channel names, units, gaps and limits."""
