package org.example.voyage;

import android.app.Activity;
import android.os.Bundle;
import org.example.voyage.databinding.MainBinding;

public class Main extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        MainBinding views = MainBinding.inflate(getLayoutInflater());
        int knots = SeaArgs.fromBundle(HarbourDirections.sail().getArguments()).getKnots();
        views.logBook.setText(getString(R.string.port) + ", " + knots + " " + getString(R.string.knots));
        views.chart.legend.setText(getString(org.example.maps.R.string.knots) + org.example.maps.BuildConfig.SCALE);
        setContentView(views.getRoot());
    }
}
