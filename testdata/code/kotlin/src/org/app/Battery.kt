package org.app

import android.app.AlarmManager
import android.app.PendingIntent
import android.os.PowerManager

class Forgetful {
    fun start(power: PowerManager) {
        power.newWakeLock(1, "app:forgotten").acquire() // finds: unreleased-wake-lock
        power.newWakeLock(1, "app:timed").acquire(1000)
    }
}

class Battery {
    private var lock: PowerManager.WakeLock? = null

    fun start(power: PowerManager) {
        lock = power.newWakeLock(1, "app:released").apply { acquire() }
    }

    fun stop() = lock?.release()

    fun alarms(alarms: AlarmManager, intent: PendingIntent) {
        alarms.setRepeating(AlarmManager.RTC, 0, 30 * 1000L, intent) // finds: short-alarm
        alarms.setRepeating(AlarmManager.RTC, 0, AlarmManager.INTERVAL_HOUR, intent)
    }

    @Suppress("ShortAlarm")
    fun silenced(
        alarms: AlarmManager,
        intent: PendingIntent,
    ) {
        alarms.setRepeating(AlarmManager.RTC, 0, 1000, intent) // silences: short-alarm
    }
}
