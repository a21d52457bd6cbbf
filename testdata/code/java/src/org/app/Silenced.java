package org.app;

import android.annotation.SuppressLint;
import android.app.AlarmManager;

class Silenced {
    @SuppressLint({"NewApi", "ShortAlarm"})
    @Deprecated
    void byLintsName(AlarmManager alarms, boolean isWanted) {
        if (isWanted) {
            alarms.setRepeating(0, 0, 1, null); // silences: short-alarm
        }
    }

    void byAComment(AlarmManager alarms) {
        //noinspection short-alarm
        alarms.setRepeating(0, 0, 2, null); // silences: short-alarm
        alarms.setRepeating(0, 0, 3, null); // finds: short-alarm
    }
}
