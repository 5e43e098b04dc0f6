<!-- The start of a scenario: table 5.4.2.3-2, with authorisation by PUBLISH. The test fills in KEYS. -->
  <send retrans="500"><![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[impi]>;tag=[pid]
      Call-ID: [call_id]
      To: <sip:[impi]>
      CSeq: 1 REGISTER
      Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
      Expires: 600000
      Supported: path
      Authorization: Digest username="[impi]",realm="[domain]",uri="sip:[domain]",nonce="",response=""
      Content-Length: 0

  ]]></send>
  <recv response="401" auth="true"/>
  <send retrans="500"><![CDATA[
      REGISTER sip:[domain] SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[impi]>;tag=[pid]
      Call-ID: [call_id]
      To: <sip:[impi]>
      CSeq: 2 REGISTER
      Contact: <sip:sipp@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
      Expires: 600000
      Supported: path
      [authentication username=IMPI KEYS]
      Content-Length: 0

  ]]></send>
  <recv response="200"/>
  <send retrans="500"><![CDATA[
      PUBLISH sip:server@mcptt.example SIP/2.0
      Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
      Max-Forwards: 70
      From: <sip:[impi]>;tag=[pid]
      Call-ID: [call_id]
      To: <sip:[impi]>
      CSeq: 3 PUBLISH
      Event: poc-settings
      Expires: 4294967295
      Content-Type: application/vnd.3gpp.mcptt-info+xml
      Content-Length: [len]

      <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><mcptt-access-token>token</mcptt-access-token><mcptt-client-id>sipp</mcptt-client-id></mcptt-Params></mcpttinfo>
  ]]></send>
  <recv response="200"/>
