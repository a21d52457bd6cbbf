<Root xmlns:android="http://schemas.android.com/apk/res/android" android:paddingStart="1dp">
    <Free android:featureFlag="free" android:text="free" />
    <Negated android:featureFlag="!free" />
</Root>
