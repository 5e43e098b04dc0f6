<!-- What follows register.xml in a client that calls, upgrades the call and leaves it. -->
  <send retrans="500"><![CDATA[
      INVITE sip:server@mcptt.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[impi]>;tag=[pid]
      Call-ID: [call_id]
      To: <sip:server@mcptt.example>
      CSeq: 4 INVITE
      Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
      Accept-Contact: *;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
      P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
      Content-Type: multipart/mixed;boundary=part
      Content-Length: [len]

      --part
      Content-Type: application/sdp

      v=0
      o=- 1 1 IN IP4 [local_ip]
      s=-
      c=IN IP4 [local_ip]
      t=0 0
      m=audio [speech] RTP/AVP 99
      i=speech
      a=rtpmap:99 AMR-WB/16000/1
      m=application [floor] udp MCPTT
      a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_implicit_request;mc_granted

      --part
      Content-Type: application/vnd.3gpp.mcptt-info+xml

      <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><session-type>prearranged</session-type><mcptt-request-uri>sip:group-a@mcptt.example</mcptt-request-uri></mcptt-Params></mcpttinfo>
      --part--
  ]]></send>
  <recv response="183" optional="true"/>
  <recv response="200" rrs="true">
    <action><ereg regexp="isfocus.*udp MCPTT.*mc_granted" search_in="msg" check_it="true" assign_to="seen"/></action>
  </recv>
  <send><![CDATA[
      ACK [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[impi]>;tag=[pid]
      Call-ID: [call_id]
      To: <sip:server@mcptt.example>[peer_tag_param]
      CSeq: 4 ACK
      Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
      INVITE [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[impi]>;tag=[pid]
      Call-ID: [call_id]
      To: <sip:server@mcptt.example>[peer_tag_param]
      CSeq: 5 INVITE
      Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
      Accept-Contact: *;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
      P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
      Content-Type: multipart/mixed;boundary=part
      Content-Length: [len]

      --part
      Content-Type: application/sdp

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

      --part
      Content-Type: application/vnd.3gpp.mcptt-info+xml

      <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><session-type>prearranged</session-type><mcptt-request-uri>sip:group-a@mcptt.example</mcptt-request-uri><emergency-ind>true</emergency-ind></mcptt-Params></mcpttinfo>
      --part--
  ]]></send>
  <recv response="200">
    <action><ereg regexp="udp MCPTT" search_in="msg" check_it="true" assign_to="seen"/></action>
  </recv>
  <send><![CDATA[
      ACK [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[impi]>;tag=[pid]
      Call-ID: [call_id]
      To: <sip:server@mcptt.example>[peer_tag_param]
      CSeq: 5 ACK
      Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
      BYE [next_url] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[impi]>;tag=[pid]
      Call-ID: [call_id]
      To: <sip:server@mcptt.example>[peer_tag_param]
      CSeq: 6 BYE
      Content-Length: 0

  ]]></send>
  <recv response="200"/>
