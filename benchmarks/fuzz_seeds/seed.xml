<?xml version="1.0"?>
<GGIG><g><attr>a,b</attr></g><resdir><attr>r</attr></resdir>
<workstep><name>W</name><tasks>T</tasks></workstep>
<task><name>T</name><gamsFile>m</gamsFile><instances>M</instances><runParallel>true</runParallel></task>
<control><type>tab</type><title>X</title></control>
<control><type>spinner</type><title>S</title><value>1</value><range>0,9,1</range><options>int</options></control>
<control><type>multilist</type><title>M</title><value>i1*i2</value><options>%g%,i1*i3</options><style>output:set</style></control>
<control><type>table</type><title>P</title><rows>a</rows><columns>b</columns><range>0,1,1</range><value>0,1</value></control>
<control><type>filesel</type><title>F</title><options>%%task%.S%/*.x</options><dependsOn>M:a,b:any/S:1</dependsOn></control>
<control><type>singlelists</type><title>L</title><rows>a</rows><options>s.gdx,setname=s</options><dependsOnAll>M:a/M:b</dependsOnAll><userLevls>runner:hide</userLevls></control>
</GGIG>
