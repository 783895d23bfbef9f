<grammar name="thanks"><rule name="r"><fix cmn="лл"/></rule></grammar>
