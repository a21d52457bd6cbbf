<resources><string name="knots">nœuds</string></resources>
