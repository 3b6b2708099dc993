<?xml version="1.0" encoding="US-ASCII"?>
<linden_genepool version="1.0">
  <archetype name="Female Slim">
    <param id="33" name="Height" value="-0.4"/>
    <param id="34" name="Thickness" value="-0.3"/>
    <param id="111" name="Pigment" value="0.1"/>
    <param id="114" name="Blonde Hair" value="0.85"/>
    <param id="99" name="Eye Color" value="0.75"/>
    <texture te="3" uuid="6b696c6e-0000-4000-8000-000000000002"/>
    <texture te="4" uuid="6b696c6e-0000-4000-8000-000000000001"/>
  </archetype>
  <archetype name="Female Full">
    <param id="37" name="Hip Width" value="1.2"/>
    <param id="637" name="Body Fat" value="0.6"/>
    <param id="111" name="Pigment" value="0.7"/>
    <param id="114" name="Blonde Hair" value="0.05"/>
    <param id="701" name="Lipstick" value="0.6"/>
    <texture te="3" uuid="6b696c6e-0000-4000-8000-000000000002"/>
    <texture te="4" uuid="6b696c6e-0000-4000-8000-000000000001"/>
  </archetype>
  <archetype name="Male Tall">
    <param id="80" name="male" value="1"/>
    <param id="33" name="Height" value="0.8"/>
    <param id="36" name="Shoulders" value="0.5"/>
    <param id="111" name="Pigment" value="0.45"/>
    <param id="135" name="Hair_Back_Length" value="0"/>
    <param id="167" name="Moustache" value="0.7"/>
    <param id="169" name="Chin Curtains" value="0.7"/>
    <texture te="3" uuid="6b696c6e-0000-4000-8000-000000000002"/>
    <texture te="4" uuid="6b696c6e-0000-4000-8000-000000000001"/>
  </archetype>
</linden_genepool>
