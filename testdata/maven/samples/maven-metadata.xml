<metadata><versioning>
  <snapshot><timestamp>20250131.120000</timestamp><buildNumber>7</buildNumber></snapshot>
  <versions>
    <version>1.0-alpha01</version><version>1.0.RC2</version><version>1.0</version><version>[1.0,2.0)</version>
    <version>1.1-20250131.120000-7</version><version>1.+</version><version>99999999999999999999.1</version>
  </versions>
</versioning></metadata>
