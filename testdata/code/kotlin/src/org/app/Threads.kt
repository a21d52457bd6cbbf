package org.app

import android.app.Activity
import android.os.AsyncTask
import android.os.Bundle
import android.view.View
import android.widget.TextView
import java.net.URL
import kotlin.concurrent.thread

class Threads : Activity() {
    lateinit var text: TextView

    override fun onCreate(state: Bundle?) {
        refresh()
        text.setOnClickListener {
            Thread.sleep(100) // finds: blocked-main-thread
        }
        thread {
            Thread.sleep(100)
            text.text = "wrong" // finds: view-off-main-thread
        }
        Thread {
            text.visibility = View.GONE // finds: view-off-main-thread
        }.start()
        thread {
            runOnUiThread { text.text = "right" }
            text.post { text.text = "right" }
        }
    }

    private fun refresh(address: String = "https://example.org") = Server.load(address)

    object Server {
        fun load(address: String) = URL(address).readText() // finds: blocked-main-thread missing-permission
    }

    class Task : AsyncTask<TextView, Unit, TextView>() {
        override fun doInBackground(vararg views: TextView): TextView {
            Thread.sleep(100)
            views[0].text = "wrong" // finds: view-off-main-thread
            return views[0]
        }

        override fun onPostExecute(view: TextView) {
            view.text = "right"
        }
    }
}
