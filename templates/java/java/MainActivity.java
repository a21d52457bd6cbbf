package {{id}};

import android.app.Activity;
import android.os.Bundle;
import android.widget.TextView;

public class MainActivity extends Activity {
    private int taps;

    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        setContentView(R.layout.main);
        TextView count = (TextView) findViewById(R.id.count);
        findViewById(R.id.tap).setOnClickListener(button -> {
            taps++;
            count.setText(getResources().getQuantityString(R.plurals.taps, taps, taps));
        });
    }
}
