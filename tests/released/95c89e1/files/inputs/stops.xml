<response><language>zh-HK</language><grammar>stops</grammar><train>G99</train><destination>wuhan</destination>
  <stops><stop>futian</stop><stop>shenzhen-north</stop></stops></response>
