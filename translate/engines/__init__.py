"""The λProlog engines that can be asked: ours, Elpi and Teyjus."""
