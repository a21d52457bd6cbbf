package org.app;

import android.app.Activity;
import android.os.*;
import android.view.View;
import android.widget.TextView;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.util.concurrent.Executors;

public class Threads extends Activity {
    interface Source {
        void load();
    }

    static class Server implements Source {
        HttpURLConnection connection;

        @Override public void load() {
            try {
                connection.getResponseCode(); // finds: blocked-main-thread missing-permission
            } catch (IOException ignored) {
            }
        }
    }

    Source source;
    TextView text;

    @Override protected void onCreate(Bundle state) {
        refresh();
        text.setOnClickListener(view -> {
            SystemClock.sleep(100); // finds: blocked-main-thread
        });
        new Thread(() -> {
            SystemClock.sleep(100);
            text.setText("wrong"); // finds: view-off-main-thread
        }).start();
        new Thread(() -> {
            runOnUiThread(() -> text.setText("right"));
            new TextView(this).setText("in no window");
            showOnEitherThread();
        }).start();
        Executors.newSingleThreadExecutor().execute(this::hide);
        text.post(() -> text.setText("right"));
    }

    private void refresh() {
        source.load();
    }

    public void onPressed(View view) throws InterruptedException {
        Thread.sleep(100); // finds: blocked-main-thread
    }

    public void notInALayout(View view) throws InterruptedException {
        Thread.sleep(100);
    }

    private void hide() {
        text.setVisibility(View.GONE); // finds: view-off-main-thread
    }

    private void showOnEitherThread() {
        if (Looper.myLooper() == Looper.getMainLooper()) text.setText("right");
    }

    static class Task extends AsyncTask<TextView, Void, TextView> {
        @Override protected TextView doInBackground(TextView... views) {
            SystemClock.sleep(100);
            views[0].setText("wrong"); // finds: view-off-main-thread
            return views[0];
        }

        @Override protected void onPostExecute(TextView view) {
            view.setText("right");
        }
    }

    class Worker extends Thread {
        @Override public void run() {
            text.postInvalidate();
            text.invalidate(); // finds: view-off-main-thread
        }
    }
}
