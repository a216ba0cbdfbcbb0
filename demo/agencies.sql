-- Three agencies list restaurants, each in several shapes, and guide.xml mediates them. All names are made up.

-- A restaurant is either structured or one line of text.
CREATE FUNCTION "agency1.xml"() RETURNS xml LANGUAGE xquery STABLE AS $$
<agency1>
  <restaurant>
    <name>Juniper Table</name>
    <address><street>18 Quarry Rd</street><city>Rolla</city><zipcode>MO 65401</zipcode></address>
  </restaurant>
  <restaurant>Two Spoons, 402 Mill St, Joplin, MO, 64801</restaurant>
  <restaurant>
    <name>Ferry House</name>
    <address><street>3 Landing Way</street><city>Hannibal</city><zipcode>MO 63401</zipcode></address>
  </restaurant>
  <restaurant>
    <name>Magnolia Room</name>
    <address><street>77 Orchard Ave</street><city>Macon</city><zipcode>GA 31201</zipcode></address>
  </restaurant>
  <restaurant>Night Owl Diner, 9 Station Sq, Sedalia, MO, 65301</restaurant>
  <restaurant>Cedar Grill, 51 Ridge Dr, Tulsa, OK, 74103</restaurant>
</agency1>
$$;

-- A location is structured, or text, or the owner's office, which is no restaurant's address.
CREATE FUNCTION "agency2.xml"() RETURNS xml LANGUAGE xquery STABLE AS $$
<agency2>
  <restaurant>
    <name>Lantern Noodles</name>
    <location>
      <street_name>120 College Ave</street_name><city_name>Columbia</city_name>
      <state_code>MO</state_code><zip_code>65201</zip_code>
    </location>
    <location>
      <street_name>6 Market Pl</street_name><city_name>Fulton</city_name>
      <state_code>MO</state_code><zip_code>65251</zip_code>
    </location>
    <location><address>Suite 4, 1 Tower Ct, Clayton, MO</address><telephone>555-0117</telephone></location>
  </restaurant>
  <restaurant>
    <name>Old Kiln Pizza</name>
    <location>14 Brick Ln, Mexico, MO, 65265</location>
    <location>300 Prairie St, Salina, KS, 67401</location>
  </restaurant>
  <restaurant>
    <name>Blue Heron</name>
    <location>
      <street_name>85 Shore Dr</street_name><city_name>Branson</city_name>
      <state_code>MO</state_code><zip_code>65616</zip_code>
    </location>
    <location>2 Spring St, Neosho, MO, 64850</location>
  </restaurant>
</agency2>
$$;

-- The address has no element of its own, and one restaurant gives only that of its hotel.
CREATE FUNCTION "agency3.xml"() RETURNS xml LANGUAGE xquery STABLE AS $$
<agency3>
  <restaurant>
    <name>Saffron Court</name><streetname>64 Walnut St</streetname><cityname>Springfield</cityname>
    <statecode>MO</statecode><zipcode>65806</zipcode>
  </restaurant>
  <restaurant>
    <name>La Milpa</name><streetname>210 Grand Blvd</streetname><cityname>Kansas City</cityname>
    <statecode>MO</statecode><zipcode>64106</zipcode>
  </restaurant>
  <restaurant>Wren Bakery, 5 Chapel St, Rolla, MO, 65401</restaurant>
  <restaurant>
    <name>Terrace Bar</name>
    <hotel>
      <streetname>1 Lake Rd</streetname><cityname>Camdenton</cityname>
      <statecode>MO</statecode><zipcode>65020</zipcode>
    </hotel>
    <place>Top floor</place><telephone>555-0163</telephone>
  </restaurant>
  <restaurant>
    <name>Plum Street Deli</name><streetname>33 Plum St</streetname><cityname>Kirksville</cityname>
    <statecode>MO</statecode><zipcode>63501</zipcode>
  </restaurant>
  <restaurant>
    <name>Harbor Light</name><streetname>12 Pier Rd</streetname><cityname>Duluth</cityname>
    <statecode>MN</statecode><zipcode>55802</zipcode>
  </restaurant>
  <restaurant>Hickory Pit, 900 County Rd, Lebanon, MO, 65536</restaurant>
</agency3>
$$;

CREATE FUNCTION "guide.xml"() RETURNS xml LANGUAGE ddxmi STABLE AS $$
<DDXMI>
  <DDXMI.header><documentation>The restaurants of three agencies</documentation></DDXMI.header>
  <DDXMI.isequivalent>
    <source>/guide</source>
    <target><targ type="0">/agency1</targ></target>
    <target><targ type="0">/agency2</targ></target>
    <target><targ type="0">/agency3</targ></target>

    <source>/guide/restaurant</source>
    <target><targ type="0">/agency1/restaurant</targ></target>
    <target><targ type="0">/agency2/restaurant</targ></target>
    <target><targ type="0">/agency3/restaurant</targ></target>

    <source>/guide/restaurant/name</source>
    <target>
      <targ type="0">/agency1/restaurant/name</targ>
      <targ type="2" operation="cstr1">/agency1/restaurant</targ>
    </target>
    <target><targ type="0">/agency2/restaurant/name</targ></target>
    <target>
      <targ type="0">/agency3/restaurant/name</targ>
      <targ type="2" operation="cstr1">/agency3/restaurant</targ>
    </target>

    <source>/guide/restaurant/address</source>
    <target>
      <targ type="0">/agency1/restaurant/address</targ>
      <targ type="2" operation="cstr2to5">/agency1/restaurant</targ>
    </target>
    <target>
      <targ type="0" has="street_name city_name state_code zip_code">/agency2/restaurant/location</targ>
      <targ type="0" has="">/agency2/restaurant/location</targ>
    </target>
    <target>
      <targ type="1" operation="0,1,2,3">/agency3/restaurant/streetname, /agency3/restaurant/cityname,
        /agency3/restaurant/statecode, /agency3/restaurant/zipcode</targ>
      <targ type="2" operation="cstr2to5">/agency3/restaurant</targ>
    </target>

    <source>/guide/restaurant/address/street</source>
    <target>
      <targ type="0">/agency1/restaurant/address/street</targ>
      <targ type="2" operation="cstr2">/agency1/restaurant</targ>
    </target>
    <target>
      <targ type="0">/agency2/restaurant/location/street_name</targ>
      <targ type="2" operation="cstr1">/agency2/restaurant/location</targ>
    </target>
    <target>
      <targ type="0">/agency3/restaurant/streetname</targ>
      <targ type="2" operation="cstr2">/agency3/restaurant</targ>
    </target>

    <source>/guide/restaurant/address/city</source>
    <target>
      <targ type="0">/agency1/restaurant/address/city</targ>
      <targ type="2" operation="cstr3">/agency1/restaurant</targ>
    </target>
    <target>
      <targ type="0">/agency2/restaurant/location/city_name</targ>
      <targ type="2" operation="cstr2">/agency2/restaurant/location</targ>
    </target>
    <target>
      <targ type="0">/agency3/restaurant/cityname</targ>
      <targ type="2" operation="cstr3">/agency3/restaurant</targ>
    </target>

    <source>/guide/restaurant/address/zipcode</source>
    <target>
      <targ type="0">/agency1/restaurant/address/zipcode</targ>
      <targ type="2" operation="cstr4to5">/agency1/restaurant</targ>
    </target>
    <target>
      <targ type="1" operation="0,1">/agency2/restaurant/location/state_code,
        /agency2/restaurant/location/zip_code</targ>
      <targ type="2" operation="cstr3to4">/agency2/restaurant/location</targ>
    </target>
    <target>
      <targ type="1" operation="0,1">/agency3/restaurant/statecode, /agency3/restaurant/zipcode</targ>
      <targ type="2" operation="cstr4to5">/agency3/restaurant</targ>
    </target>
  </DDXMI.isequivalent>
  <documentspec><local>agency1.xml</local><local>agency2.xml</local><local>agency3.xml</local></documentspec>
</DDXMI>
$$;
