<grammar name="lift">
  <options id="way">
    <item value="up" cmn="向上"/>
    <item value="down" cmn="向下"/>
  </options>
  <rule name="floor"><number min="1" max="4">floor</number><fix cmn="楼"/><option>way</option></rule>
</grammar>
