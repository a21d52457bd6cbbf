package org.app;

import android.app.AlarmManager;
import android.os.PowerManager;
import java.util.concurrent.TimeUnit;

class Battery {
    PowerManager.WakeLock forgotten;
    PowerManager.WakeLock released;
    PowerManager.WakeLock timed;

    void start() {
        forgotten.acquire(); // finds: unreleased-wake-lock
        released.acquire();
        timed.acquire(1000);
    }

    void stop() {
        released.release();
    }

    void alarms(AlarmManager alarms, long chosen) {
        alarms.setRepeating(AlarmManager.RTC, 0, 59_999, null); // finds: short-alarm
        alarms.setInexactRepeating(AlarmManager.RTC, 0, TimeUnit.SECONDS.toMillis(5), null); // finds: short-alarm
        alarms.setRepeating(AlarmManager.RTC, 1000, 60_000, null);
        alarms.setRepeating(AlarmManager.RTC, 0, chosen, null);
    }
}
