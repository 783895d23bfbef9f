<grammar name="broken"><rule name="r"><option>undefined</option></rule></grammar>
