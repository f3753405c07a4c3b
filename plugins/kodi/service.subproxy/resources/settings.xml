<?xml version="1.0" encoding="UTF-8"?>
<settings version="1">
  <section id="service.subproxy">
    <category id="general" label="30000">
      <group id="subtitles">
        <setting id="automatic" type="boolean" label="30001" help="30002">
          <level>0</level>
          <default>true</default>
          <control type="toggle"/>
        </setting>
        <setting id="profile" type="string" label="30003" help="30004">
          <level>0</level>
          <default>marked</default>
          <constraints>
            <options>
              <option label="30005">marked</option>
              <option label="30006">swapped</option>
              <option label="30007">decode</option>
            </options>
          </constraints>
          <control type="list" format="string">
            <heading>30003</heading>
          </control>
        </setting>
        <!-- Both buttons close the dialog, because only that saves what was just typed. -->
        <setting id="fix" type="action" label="30008" help="30009">
          <level>0</level>
          <data>NotifyAll(service.subproxy,fix)</data>
          <control type="button" format="action">
            <close>true</close>
          </control>
        </setting>
      </group>
      <group id="connection">
        <setting id="address" type="string" label="30010" help="30011">
          <level>0</level>
          <default>http://127.0.0.1:8097</default>
          <control type="edit" format="string">
            <heading>30010</heading>
          </control>
        </setting>
        <setting id="test" type="action" label="30012" help="30013">
          <level>0</level>
          <data>NotifyAll(service.subproxy,test)</data>
          <control type="button" format="action">
            <close>true</close>
          </control>
        </setting>
      </group>
    </category>
  </section>
</settings>
