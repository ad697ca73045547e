package com.example.stocks

import android.app.Activity
import android.content.Intent
import android.os.Bundle
import dev.tessera.Tessera

class MainActivity : Activity() {
    override fun onCreate(savedInstanceState: Bundle?) {
        Tessera.handle(intent, savedInstanceState)
        super.onCreate(savedInstanceState)
    }

    override fun onNewIntent(intent: Intent) {
        Tessera.handle(intent)
        super.onNewIntent(intent)
    }

    fun onSubscribed() {
        Tessera.recordGoal("subscribe", 4.99)
    }
}
