<dictionary>
<dict-entry id="1"><source><token id="1" pos="N(soort)" lemma="città"/></source><target>
<trans-unit id="1"><token id="1" pos="NN?" link="1" lemma="city"/></trans-unit>
<trans-unit id="2"><token id="1" pos="NN?" link="1" lemma="town"/></trans-unit></target></dict-entry>
<dict-entry id="2"><source><token id="1" pos="WW" lemma="andare"/></source><target>
<trans-unit id="1"><token id="1" pos="TO0" lemma="to"/><token id="2" pos="VV?" link="1" lemma="go"/></trans-unit></target></dict-entry>
</dictionary>
