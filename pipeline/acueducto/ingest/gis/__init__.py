"""GIS and CAD files, each read by a parser that can open nothing but the file itself."""
