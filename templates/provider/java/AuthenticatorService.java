package {{id}};

import android.accounts.AbstractAccountAuthenticator;
import android.accounts.Account;
import android.accounts.AccountAuthenticatorResponse;
import android.accounts.AccountManager;
import android.app.Service;
import android.content.ContentResolver;
import android.content.Context;
import android.content.Intent;
import android.os.Bundle;
import android.os.IBinder;

/** Android syncs only for an account. This owns one that needs no password. */
public class AuthenticatorService extends Service {
    /** Returns the app's account, which is added if the device lacks it. */
    static Account ensureAccount(Context context) {
        Account account = new Account(context.getString(R.string.app_name), context.getString(R.string.account_type));
        if (AccountManager.get(context).addAccountExplicitly(account, null, null)) {
            ContentResolver.setSyncAutomatically(account, context.getString(R.string.authority), true);
        }
        return account;
    }

    @Override
    public IBinder onBind(Intent intent) {
        return new Authenticator().getIBinder();
    }

    private class Authenticator extends AbstractAccountAuthenticator {
        Authenticator() {
            super(AuthenticatorService.this);
        }

        @Override
        public Bundle addAccount(
                AccountAuthenticatorResponse response, String type, String token, String[] features, Bundle options) {
            Account account = ensureAccount(AuthenticatorService.this);
            Bundle result = new Bundle();
            result.putString(AccountManager.KEY_ACCOUNT_NAME, account.name);
            result.putString(AccountManager.KEY_ACCOUNT_TYPE, account.type);
            return result;
        }

        @Override
        public Bundle hasFeatures(AccountAuthenticatorResponse response, Account account, String[] features) {
            Bundle result = new Bundle();
            result.putBoolean(AccountManager.KEY_BOOLEAN_RESULT, false);
            return result;
        }

        @Override
        public Bundle getAuthToken(AccountAuthenticatorResponse response, Account account, String token, Bundle options) {
            throw new UnsupportedOperationException();
        }

        @Override
        public String getAuthTokenLabel(String token) {
            return null;
        }

        @Override
        public Bundle confirmCredentials(AccountAuthenticatorResponse response, Account account, Bundle options) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Bundle updateCredentials(
                AccountAuthenticatorResponse response, Account account, String token, Bundle options) {
            throw new UnsupportedOperationException();
        }

        @Override
        public Bundle editProperties(AccountAuthenticatorResponse response, String type) {
            throw new UnsupportedOperationException();
        }
    }
}
