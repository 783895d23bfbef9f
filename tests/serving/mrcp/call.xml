<?xml version="1.0" encoding="UTF-8"?>
<!-- SIPp sets up a call and writes down its channel. client.js then uses that channel. -->
<scenario name="speechsynth">
  <send retrans="500"><![CDATA[
    OPTIONS sip:huiyin@[remote_ip]:[remote_port] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:sipp@[local_ip]>;tag=[call_number]
    To: <sip:huiyin@[remote_ip]>
    Call-ID: [call_id]
    CSeq: 1 OPTIONS
    Content-Length: 0
  ]]></send>
  <recv response="200"/>
  <send retrans="500"><![CDATA[
    INVITE sip:huiyin@[remote_ip]:[remote_port] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:sipp@[local_ip]>;tag=[call_number]
    To: <sip:huiyin@[remote_ip]>
    Call-ID: [call_id]
    CSeq: 2 INVITE
    Contact: <sip:sipp@[local_ip]:[local_port]>
    Content-Type: application/sdp
    Content-Length: [len]

    v=0
    o=sipp 1 1 IN IP4 [local_ip]
    s=-
    c=IN IP4 [local_ip]
    t=0 0
    m=application 9 TCP/MRCPv2 1
    a=setup:active
    a=connection:new
    a=resource:speechsynth
    a=cmid:1
    m=audio [audio] RTP/AVP 0
    a=recvonly
    a=mid:1
  ]]></send>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="[0-9a-f]+@speechsynth" search_in="body" check_it="true" assign_to="channel"/>
      <ereg regexp="m=application [0-9]+" search_in="body" check_it="true" assign_to="control"/>
      <log message="[$channel] [$control]"/>
    </action>
  </recv>
  <send><![CDATA[
    ACK [next_url] SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    From: <sip:sipp@[local_ip]>;tag=[call_number]
    To: <sip:huiyin@[remote_ip]>[peer_tag_param]
    Call-ID: [call_id]
    CSeq: 2 ACK
    Content-Length: 0
  ]]></send>
  <!-- The server ends the call when client.js closes the control connection. -->
  <recv request="BYE"/>
  <send><![CDATA[
    SIP/2.0 200 OK
    [last_Via:]
    [last_From:]
    [last_To:]
    [last_Call-ID:]
    [last_CSeq:]
    Content-Length: 0
  ]]></send>
</scenario>
