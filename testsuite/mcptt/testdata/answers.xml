<!-- A client that takes a call, and then any number of re-INVITEs until BYE. -->
  <recv request="INVITE">
    <action><ereg regexp="Answer-Mode: Auto.*udp MCPTT.*prearranged" search_in="msg" check_it="true" assign_to="seen"/></action>
  </recv>
  <send><![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:];tag=[pid]
      [last_Call-ID:]
      [last_CSeq:]
      Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
      Require: timer
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 1 IN IP4 [local_ip]
      s=-
      c=IN IP4 [local_ip]
      t=0 0
      m=audio [speech] RTP/AVP 99
      i=speech
      a=rtpmap:99 AMR-WB/16000/1
      m=application [floor] udp MCPTT
      a=fmtp:MCPTT mc_queueing;mc_priority=5
  ]]></send>
  <recv request="ACK"/>
  <label id="established"/>
  <recv request="BYE" optional="true" next="ended"/>
  <recv request="INVITE">
    <action><ereg regexp="Resource-Priority: mcpttp.*(emergency|imminentperil)-ind" search_in="msg" check_it="true" assign_to="seen"/></action>
  </recv>
  <send><![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
      Require: timer
      Content-Type: application/sdp
      Content-Length: [len]

      v=0
      o=- 1 1 IN IP4 [local_ip]
      s=-
      c=IN IP4 [local_ip]
      t=0 0
      m=audio [speech] RTP/AVP 99
      i=speech
      a=rtpmap:99 AMR-WB/16000/1
      m=application [floor] udp MCPTT
      a=fmtp:MCPTT mc_queueing;mc_priority=5
  ]]></send>
  <recv request="ACK" next="established"/>
  <label id="ended"/>
  <send><![CDATA[
      SIP/2.0 200 OK
      [last_Via:]
      [last_From:]
      [last_To:]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0

  ]]></send>
