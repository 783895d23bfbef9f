<grammar name="rates">
  <options id="currency">
    <item value="USD" cmn="美元"/>
    <item value="HKD" cmn="港元"/>
    <item value="CNY" cmn="人民币"/>
    <item value="EUR" cmn="欧元"/>
    <item value="GBP" cmn="英镑"/>
    <item value="CHF" cmn="瑞士法郎"/>
  </options>
  <slots>
    <option from="currency" differs-from="currency">base</option>
    <number max="99.9999" decimals="4">bid</number>
    <number max="99.9999" decimals="4">ask</number>
  </slots>
  <rule name="quote" cmn="{currency}汇价对{base}，买入{bid}，卖出{ask}。"/>
</grammar>
