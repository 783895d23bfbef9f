<?xml version="1.0" encoding="UTF-8"?>
<!-- 72 sentences whose syllables all occur, in other words, in the corpus of real_speech.py. -->
<grammar name="weather" lang="cmn">
  <options id="city">
    <item value="lanzhou" cmn="兰州"/>
    <item value="suzhou" cmn="苏州"/>
    <item value="tianjin" cmn="天津"/>
    <item value="xian" cmn="西安"/>
  </options>
  <options id="day">
    <item value="today" cmn="今天"/>
    <item value="tonight" cmn="夜间"/>
    <item value="later" cmn="后天"/>
  </options>
  <options id="weather">
    <item value="rain" cmn="大雨"/>
    <item value="storm" cmn="暴雨"/>
    <item value="thunder" cmn="雷阵雨"/>
    <item value="snow" cmn="大雪"/>
    <item value="wind" cmn="大风"/>
    <item value="fog" cmn="大雾"/>
  </options>
  <rule name="warning">
    <option>city</option><option>day</option><fix cmn="有"/><option>weather</option>
    <fix cmn="，请注意安全。"/>
  </rule>
</grammar>
