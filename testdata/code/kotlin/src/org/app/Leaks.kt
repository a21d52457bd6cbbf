package org.app

import android.app.Activity
import android.content.BroadcastReceiver
import android.content.Context
import android.content.Intent
import android.content.IntentFilter
import android.os.AsyncTask
import android.os.Handler
import android.os.Looper
import android.os.Message
import android.view.View
import java.lang.ref.WeakReference

object Views {
    lateinit var banner: View // declares: static-leak
    var neverSet: View? = null
}

class Leaks : Activity() {
    companion object {
        var current: Leaks? = null // declares: static-leak
        var cleared: Leaks? = null
        var shared: Context? = null
        var weak: WeakReference<Leaks>? = null
    }

    private var forgotten: BroadcastReceiver? = null
    private var remembered: BroadcastReceiver? = null

    override fun onStart() {
        current = this // sets: static-leak
        Views.banner = findViewById(1) // sets: static-leak
        cleared = this
        shared = applicationContext
        weak = WeakReference(this)
        registerReceiver(forgotten, IntentFilter()) // finds: receiver-leak
        registerReceiver(remembered, IntentFilter())
        registerReceiver(Once(), IntentFilter())
        applicationContext.registerReceiver(forgotten, IntentFilter())
    }

    override fun onStop() {
        cleared = null
        remembered?.let { unregisterReceiver(it) }
    }

    val handler = object : Handler(Looper.getMainLooper()) { // finds: inner-class-leak
        override fun handleMessage(message: Message) = finish()
    }

    inner class Task : AsyncTask<Unit, Unit, Intent>() { // finds: inner-class-leak
        override fun doInBackground(vararg none: Unit): Intent = intent
    }

    class Messages(val activity: WeakReference<Leaks>) : Handler(Looper.getMainLooper())
}

class Once : BroadcastReceiver() {
    override fun onReceive(context: Context, intent: Intent) = context.unregisterReceiver(this)
}
