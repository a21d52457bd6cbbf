package org.app;

import android.content.Context;
import android.graphics.*;
import android.view.View;

public class Drawing extends View {
    int frames;

    public Drawing(Context context) {
        super(context);
    }

    @Override protected void onDraw(Canvas canvas) {
        frames++;
        canvas.drawPaint(new Paint()); // finds: draw-allocation
        Bitmap.createBitmap(1, 1, Bitmap.Config.ALPHA_8); // finds: draw-allocation
    }

    @Override protected void onMeasure(int width, int height) {
        getHitRect(new Rect()); // finds: draw-allocation
    }

    @Override protected void onLayout(boolean changed, int left, int top, int right, int bottom) {
        switch (left) {
            case 1: case 2: case 3:
                getHitRect(new Rect()); // finds: draw-allocation
        }
    }

    public static class Careful extends View {
        Paint paint;
        int width;

        public Careful(Context context) {
            super(context);
        }

        @Override protected void onDraw(Canvas canvas) {
            if (canvas == null) throw new IllegalStateException("no canvas");
            if (paint == null) paint = new Paint();
            if (width != getWidth()) {
                width = getWidth();
                paint.setShader(new LinearGradient(0, 0, width, 0, 0, 1, Shader.TileMode.CLAMP));
            }
            canvas.drawText("width: " + width, 0, 0, paint);
        }

        @Override protected void onSizeChanged(int width, int height, int oldWidth, int oldHeight) {
            getHitRect(new Rect());
        }
    }
}
