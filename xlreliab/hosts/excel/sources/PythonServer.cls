' The link to Python, through xlwings' DLL. It stands in for xlwings' own module, which takes settings from
' the active workbook and its folder. It is a class because cells cannot call into a class.
Option Explicit
#Const App = "Microsoft Excel"
${licence}

#If Win64 Then
Private ${declare_64}
#Else
Private ${declare_32}
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private loaded As Boolean
Private failure As String
Private retryAt As Date

Public Function CallUDF(ByVal moduleName As String, ByVal functionName As String, ByVal args As Variant) As Variant
    Dim server As Variant, dllName As String
    If Now < retryAt Then Err.Raise 1000, , failure
    If Not loaded Then
        dllName = DllPath()
        loaded = LoadLibraryW(StrPtr(dllName)) <> 0
        If Not loaded Then GiveUp "could not load " & dllName
    End If
    ' This starts Python if it is not running, and it ends with Excel.
    If XLPyDLLActivateAuto(server, ServerCommand(), 1) <> 0 Then GiveUp CStr(server)
    ' No workbook is passed, so xlwings cannot look for Python code in its sheets.
    CallUDF = server.CallUDF((moduleName), (functionName), (args))
End Function

' The next cells fail at once, so that a sheet of formulas does not try to start Python for each.
Private Sub GiveUp(ByVal reason As String)
    failure = "Python did not start; run ""xlreliab doctor"" (" & reason & ")"
    retryAt = DateAdd("s", 30, Now)
    Err.Raise 1000, , failure
End Sub

Private Function DllPath() As String
#If Win64 Then
    DllPath = ${dll_64}
#Else
    DllPath = ${dll_32}
#End If
End Function

Private Function ServerCommand() As String
    ServerCommand = ${command}
End Function
