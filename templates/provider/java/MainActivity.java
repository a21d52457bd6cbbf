package {{id}};

import android.accounts.Account;
import android.app.Activity;
import android.content.ContentResolver;
import android.os.Bundle;
import android.view.Gravity;
import android.widget.TextView;

public class MainActivity extends Activity {
    @Override
    protected void onCreate(Bundle state) {
        super.onCreate(state);
        Account account = AuthenticatorService.ensureAccount(this);
        ContentResolver.requestSync(account, getString(R.string.authority), new Bundle());

        TextView message = new TextView(this);
        message.setGravity(Gravity.CENTER);
        message.setText(R.string.sync_requested);
        setContentView(message);
    }
}
