package org.app

class Named {
    abstract class Base : android.app.Activity()

    class Page : android.app.DialogFragment()
}
