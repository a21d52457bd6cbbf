<resources><string name="ok">@android:string/ok</string></resources>
