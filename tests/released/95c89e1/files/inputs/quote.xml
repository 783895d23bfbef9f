<response><language>cantonese</language><grammar>quote</grammar><currency>USD</currency><base>HKD</base><bid>7.7743</bid><ask>7.7744</ask></response>
