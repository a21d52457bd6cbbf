# What Android reaches in any app with no reference in its code.

# Reflection on annotations, generic types and nested classes reads these.
-keepattributes RuntimeVisible*Annotations, AnnotationDefault, Signature, InnerClasses, EnclosingMethod

# JNI finds a native method by its name, its class's and those of its parameters' classes.
-keepclasseswithmembernames,includedescriptorclasses class * { native <methods>; }

# An animator sets and gets a view's properties by name.
-keepclassmembers public class * extends android.view.View { *** get*(); void set*(***); }

# `android:onClick` names a method of the activity.
-keepclassmembers class * extends android.app.Activity { public void *(android.view.View); }

# The platform lists an enum's constants, and unpacks a parcel, by reflection.
-keepclassmembers enum * { public static ** valueOf(java.lang.String); public static **[] values(); }
-keepclassmembers class * implements android.os.Parcelable { public static final ** CREATOR; }

# A web page calls these.
-keepclassmembers class * { @android.webkit.JavascriptInterface <methods>; }

# Google Play's licence server is bound by the name of this interface.
-keep public class com.**.vending.licensing.ILicensingService

# Whatever is marked `@Keep`.
-keep class androidx.annotation.Keep, android.support.annotation.Keep
-keep @androidx.annotation.Keep class * { *; }
-keep @android.support.annotation.Keep class * { *; }
-keepclasseswithmembers class * { @androidx.annotation.Keep <fields>; }
-keepclasseswithmembers class * { @androidx.annotation.Keep <methods>; }
-keepclasseswithmembers class * { @androidx.annotation.Keep <init>(...); }
-keepclasseswithmembers class * { @android.support.annotation.Keep <fields>; }
-keepclasseswithmembers class * { @android.support.annotation.Keep <methods>; }
-keepclasseswithmembers class * { @android.support.annotation.Keep <init>(...); }

# These libraries call classes of newer platforms, and check the version first.
-dontwarn androidx.**, android.support.**, android.util.FloatMath
