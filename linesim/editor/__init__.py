"""The local web page on which a line is built and tried. Only this package knows NiceGUI."""
