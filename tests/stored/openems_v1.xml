<?xml version="1.0" encoding="UTF-8"?>
<!--
openems_v1 for openEMS, written by modelgen 0.1.0
Material: Dk 4.2 and Df 0.02 at 1 GHz
Dielectric: djordjevic-sarkar; its data cover 1 GHz
Band: 8 GHz to 12 GHz
Grid: made for cells of 0.31 mm and a time step of 5.97e-13 s
Error: 0.054% in Dk and 1.158% in Df at worst, with 2 poles, predicted in openEMS at that step or a shorter one
Apart from that, cells of this size add up to 0.21% to the apparent Dk of any such material
Largest safe time step: 1.437e-12 s, within the Courant limit of your cells; past it the error may exceed 0.50% in Dk or 5.00% in Df
Stability: set TimeStepFactor to 0.87 or less, and 0.78 if a layer is thinner than a cell
Stability: otherwise the run can diverge and still end normally
Use: copy the properties into your ContinuousStructure, and put your shapes in their Primitives.
-->
<ContinuousStructure CoordSystem="0">
  <RectilinearGrid DeltaUnit="1" CoordSystem="0"><XLines/><YLines/><ZLines/></RectilinearGrid>
  <Properties>
    <DebyeMaterial Name="openems_v1" Isotropy="1">
      <Property Epsilon="3.97828873939012" Kappa="0"
        EpsilonDelta_1="0.233441115896654" EpsilonRelaxTime_1="1.29531080550422e-10"
        EpsilonDelta_2="0.127355294019676" EpsilonRelaxTime_2="9.51031451459829e-12"
      />
      <Primitives/>
    </DebyeMaterial>
  </Properties>
</ContinuousStructure>
<!-- The physical model that "modelgen verify" holds this file to:
modelgen |{"format_version":1,"solver":"openems","material":{"format_version":1,"name":"","source":"|
modelgen |Dk 4.2 and Df 0.02 at 1 GHz","band_hz":[1000000000.0,1000000000.0],"dielectric":{"kind":"d|
modelgen |jordjevic-sarkar","eps_inf":3.8303648791617038,"slope":0.05351016055938254,"f_low":1000.0,|
modelgen |"f_high":1000000000000.0,"conductivity":0.0},"conductor":null},"terms":[{"eps_inf":3.97828|
modelgen |87393901234,"strengths":[0.233441115896654,0.12735529401967602],"relaxation_times":[1.2953|
modelgen |10805504222e-10,9.510314514598292e-12],"conductivity":0.0}],"band":[8000000000.0,120000000|
modelgen |00.0],"dk_tolerance":0.005,"df_tolerance":0.05,"normal_axis":"z","grid":{"cell_size":0.000|
modelgen |31,"time_step":5.97008292479406e-13}}|
-->
