<?xml version="1.0" encoding="UTF-8"?>
<!-- {{mark}} -->
<inkscape-extension xmlns="http://www.inkscape.org/namespace/inkscape/extension">
  <name>{{name}}</name>
  <id>org.curveport.{{id}}</id>
{{body}}  <script>
    <command location="absolute">{{program}}</command>
  </script>
</inkscape-extension>
