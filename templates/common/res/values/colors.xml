<?xml version="1.0" encoding="utf-8"?>
<resources>
    <color name="brand">#B4451F</color>
    <color name="brand_light">#FFB59C</color>
</resources>
