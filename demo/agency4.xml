<?xml version="1.0" encoding="UTF-8"?>
<listings>
  <place cents="1850">
    <title>Café Lumière</title>
    <where><road>41 Canal St</road><town>St. Charles</town><state>MO</state><zip>63301</zip></where>
  </place>
  <place cents="975">
    <title>Salt &amp; Smoke Shack</title>
    <where>8 Depot Rd, Paducah, KY, 42001</where>
  </place>
  <place cents="2400">
    <title>The Copper Pot</title>
    <where>230 Bluff Ave, Hermann, MO, 65041</where>
    <where><office>PO Box 12, Hermann, MO</office><phone>555-0142</phone></where>
  </place>
</listings>
