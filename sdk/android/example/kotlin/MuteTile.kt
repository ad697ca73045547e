package com.example.stocks

import android.service.quicksettings.TileService
import dev.tessera.Tessera

class MuteTile : TileService() {
    override fun onTileAdded(): Unit = Tessera.setTileAdded(this, true)

    override fun onStartListening(): Unit = Tessera.setTileAdded(this, true)

    override fun onTileRemoved(): Unit = Tessera.setTileAdded(this, false)

    override fun onClick(): Unit = Tessera.recordAction("mute", Tessera.labels(this))
}
