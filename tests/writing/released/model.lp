\ The least budget at preference 0.0 or more
\ and satisfaction 0.69 or more.
\ Confidence 0.95, risk normal, correlation 0.0
\ x_ORIGIN_DESTINATION counts lots of 0.1. The budget is the mean cost
\ plus 1.6448536269514715 sds, and the sd is spread times 0.1.
\ o1_Mill = Mill
\ o2_Koln = Köln
\ o3_Quay = =Quay
\ d1_North = North
\ d2_South = South
\ d3_Eastupper = East, upper
Minimize
 budget: + 1.2000000000000002 x_o1_Mill_d1_North + 1.7000000000000002 x_o1_Mill_d2_South
   + 2.1 x_o1_Mill_d3_Eastupper + 1.9000000000000001 x_o2_Koln_d1_North + 1.1 x_o2_Koln_d2_South
   + 1.6 x_o2_Koln_d3_Eastupper + 2.5 x_o3_Quay_d1_North + 2.2 x_o3_Quay_d2_South
   + 0.9 x_o3_Quay_d3_Eastupper + 0.16448536269514716 spread
Subject To
 supply_o1_Mill: + x_o1_Mill_d1_North + x_o1_Mill_d2_South + x_o1_Mill_d3_Eastupper <= 618
 supply_o2_Koln: + x_o2_Koln_d1_North + x_o2_Koln_d2_South + x_o2_Koln_d3_Eastupper <= 455
 supply_o3_Quay: + x_o3_Quay_d1_North + x_o3_Quay_d2_South + x_o3_Quay_d3_Eastupper <= 300
 demand_d1_North: + x_o1_Mill_d1_North + x_o2_Koln_d1_North + x_o3_Quay_d1_North >= 469
 demand_d2_South: + x_o1_Mill_d2_South + x_o2_Koln_d2_South + x_o3_Quay_d2_South >= 385
 demand_d3_Eastupper: + x_o1_Mill_d3_Eastupper + x_o2_Koln_d3_Eastupper + x_o3_Quay_d3_Eastupper
   >= 519
 cone: [ + 9.0 x_o1_Mill_d1_North ^2 + 4.0 x_o1_Mill_d2_South ^2 + 1.0 x_o1_Mill_d3_Eastupper ^2
   + 1.0 x_o2_Koln_d1_North ^2 + 16.0 x_o2_Koln_d2_South ^2 + 4.0 x_o2_Koln_d3_Eastupper ^2
   + 4.0 x_o3_Quay_d2_South ^2 + 25.0 x_o3_Quay_d3_Eastupper ^2 - spread ^2 ] <= 0
Bounds
 x_o1_Mill_d1_North >= 50
 0 <= x_o1_Mill_d3_Eastupper <= 400
 spread >= 0
General
  x_o1_Mill_d1_North x_o1_Mill_d2_South x_o1_Mill_d3_Eastupper x_o2_Koln_d1_North x_o2_Koln_d2_South
   x_o2_Koln_d3_Eastupper x_o3_Quay_d1_North x_o3_Quay_d2_South x_o3_Quay_d3_Eastupper
End
