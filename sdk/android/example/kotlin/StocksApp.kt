package com.example.stocks

import android.app.Application
import android.util.Log
import dev.tessera.ConfigReader
import dev.tessera.EventListener
import dev.tessera.Options
import dev.tessera.Tessera

class StocksApp : Application() {
    override fun onCreate() {
        super.onCreate()
        Tessera.configure(this, "https://tessera.example.com", "SDK_KEY")
    }

    fun options(): Options = Options().apply {
        configs = ConfigReader { widgetId -> mapOf("list" to listOfWidget(widgetId)) }
        onEvent = EventListener { event -> Log.i("tessera_${event.type}", "${event.properties}") }
        pathSegments = 1
    }

    /** Stands for the app's own storage. */
    private fun listOfWidget(widgetId: Int): String = "list-$widgetId"
}
