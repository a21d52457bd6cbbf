package org.app

import android.content.Context
import android.graphics.Canvas
import android.graphics.Paint
import android.graphics.Rect
import android.view.View

class Drawing(context: Context) : View(context) {
    override fun onDraw(canvas: Canvas) {
        canvas.drawPaint(Paint().apply { color = 0 }) // finds: draw-allocation
    }

    override fun onMeasure(width: Int, height: Int) {
        listOf(width).map { it + 1 } // finds: draw-allocation
    }

    override fun onLayout(changed: Boolean, left: Int, top: Int, right: Int, bottom: Int) {
        getHitRect(Rect()) // finds: draw-allocation
    }

    class Careful(context: Context) : View(context) {
        private var paint: Paint? = null

        override fun onDraw(canvas: Canvas) {
            require(width >= 0) { "a width of $width" }
            val paint = paint ?: Paint().also { paint = it }
            for (row in (0..height).step(2)) canvas.drawText("row $row", 0f, 0f, paint)
        }
    }
}
