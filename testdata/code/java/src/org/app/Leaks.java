package org.app;

import android.app.Activity;
import android.content.*;
import android.os.*;
import android.view.View;
import java.lang.ref.WeakReference;

public class Leaks extends Activity {
    static Leaks current; // declares: static-leak
    static View banner; // declares: static-leak
    static Context context; // declares: static-leak
    static Leaks cleared;
    static Context application;
    static WeakReference<Leaks> weak;

    BroadcastReceiver forgotten;
    BroadcastReceiver remembered;
    BroadcastReceiver givenToAHelper;

    @Override protected void onStart() {
        current = this; // sets: static-leak
        banner = findViewById(1); // sets: static-leak
        context = this; // sets: static-leak
        cleared = this;
        application = getApplicationContext();
        weak = new WeakReference<>(this);
        registerReceiver(forgotten, new IntentFilter()); // finds: receiver-leak
        registerReceiver(remembered, new IntentFilter());
        registerReceiver(givenToAHelper, new IntentFilter());
        registerReceiver(null, new IntentFilter(Intent.ACTION_BATTERY_CHANGED));
    }

    @Override protected void onStop() {
        cleared = null;
        unregisterReceiver(remembered);
        Named.unregister(this, givenToAHelper);
    }

    class Messages extends Handler { // finds: inner-class-leak
        @Override public void handleMessage(Message message) {
            finish();
        }
    }

    Object task = new AsyncTask<Void, Void, Object>() { // finds: inner-class-leak
        @Override protected Object doInBackground(Void... none) {
            return getIntent();
        }
    };

    static class NestedMessages extends Handler {
        WeakReference<Leaks> activity;
    }
}

class Tidy extends Activity {
    Handler handler = new Handler() {
        @Override public void handleMessage(Message message) {
            finish();
        }
    };

    @Override protected void onDestroy() {
        handler.removeCallbacksAndMessages(null);
    }
}

class Fading extends Activity {
    Handler handler = new Handler() {
        @Override public void handleMessage(Message message) {
            finish();
        }
    };

    @Override protected void onPause() {
        handler.removeMessages(1);
    }
}
