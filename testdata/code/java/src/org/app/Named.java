package org.app;

import android.app.*;
import android.content.*;

public class Named {
    public abstract static class Base extends Activity {}

    public static class Page extends DialogFragment {}

    static void unregister(Context context, BroadcastReceiver receiver) {
        context.unregisterReceiver(receiver);
    }
}
